function n = end(s, varargin)
  % The index of the last solution.
  n = rows(s.dec);
end
