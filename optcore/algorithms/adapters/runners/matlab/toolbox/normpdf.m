function p = normpdf(x, mu = 0, sigma = 1)
  % The density of the normal distribution.
  p = exp(-((x - mu) ./ sigma) .^ 2 / 2) ./ (sqrt(2 * pi) * sigma);
end
