function [g, h] = optrial_constraints(x, varargin)
  % The inequalities g <= 0 and the equalities h = 0 at a point or a batch.
  [~, g, h] = optrial_analysis(x, 3, nargout > 1);
end
