classdef PROBLEM < handle
  % The study's problem, as an algorithm written for PlatEMO expects it.
  properties
    N; D; maxFE; lower; upper; encoding;
    M = 1;
    FE = 0;
  end
  methods
    function self = PROBLEM(population)
      link = optrial_link();
      self.N = population;
      self.D = link.dim;
      self.maxFE = link.budget;
      self.lower = link.lower;
      self.upper = link.upper;
      self.encoding = ones(1, link.dim);
    end
    function population = Initialization(self, n)
      if nargin < 2, n = self.N; end
      population = self.Evaluation(self.lower + rand(n, self.D) .* (self.upper - self.lower));
    end
    function x = CalDec(self, x)
      x = min(max(x, self.lower), self.upper);
    end
    function population = Evaluation(self, x, extra)
      if nargin < 3, extra = zeros(rows(x), 0); end
      x = self.CalDec(x);
      [f, g] = optrial_objective(x);
      self.FE = self.FE + rows(x);
      population = SOLUTION(x, f, g, extra);
    end
  end
end
