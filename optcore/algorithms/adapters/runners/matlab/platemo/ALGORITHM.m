classdef ALGORITHM < handle
  % What an algorithm written for PlatEMO expects of its base class.
  properties
    parameter = {};
    pro;
  end
  methods
    function Solve(self, problem, parameter)
      self.parameter = parameter;
      self.pro = problem;
      self.main(problem);
    end
    function going = NotTerminated(self, varargin)
      going = self.pro.FE < self.pro.maxFE;
    end
    function varargout = ParameterSet(self, varargin)
      varargout = varargin;
      for k = find(~cellfun(@isempty, self.parameter))
        varargout{k} = self.parameter{k};
      end
    end
  end
end
