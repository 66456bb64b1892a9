function x = lhsdesign(n, dim, varargin)
  % A Latin hypercube of n points in the unit cube, which no criterion improves.
  [~, cells] = sort(rand(n, dim), 1);
  x = (cells - rand(n, dim)) / n;
end
