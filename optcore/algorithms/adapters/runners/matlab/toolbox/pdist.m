function d = pdist(x, varargin)
  % The distance between each two rows, as a row.
  d = pdist2(x, x, varargin{:})(tril(true(rows(x)), -1))';
end
