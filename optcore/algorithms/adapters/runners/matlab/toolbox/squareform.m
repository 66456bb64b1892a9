function other = squareform(d)
  % The distances of pdist as a symmetric matrix, or the reverse.
  if isvector(d)
    other = zeros(ceil(sqrt(2 * numel(d))));
    other(tril(true(size(other)), -1)) = d;
    other = other + other';
  else
    other = d(tril(true(size(d)), -1))';
  end
end
