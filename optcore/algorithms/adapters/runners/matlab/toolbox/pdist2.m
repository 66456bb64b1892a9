function d = pdist2(x, y, metric = 'euclidean')
  % The distance from each row of x to each row of y.
  gaps = abs(permute(x, [1, 3, 2]) - permute(y, [3, 1, 2]));
  switch lower(metric)
    case 'euclidean', d = sqrt(sumsq(gaps, 3));
    case 'squaredeuclidean', d = sumsq(gaps, 3);
    case 'cityblock', d = sum(gaps, 3);
    case 'chebychev', d = max(gaps, [], 3);
    case 'cosine', d = 1 - (x * y') ./ sqrt(sumsq(x, 2) * sumsq(y, 2)');
    otherwise, error('pdist2: the %s distance is not supplied', metric);
  end
end
