classdef optrial_distribution
  % What makedist gives. MATLAB calls `pd.random` without brackets too, so it must be an object.
  properties
    mu; sigma; nu; lower; upper; a; b; alpha; beta; gam; delta;
    draw;
  end
  methods
    function r = random(self, varargin)
      r = self.draw(varargin{:});
    end
  end
end
