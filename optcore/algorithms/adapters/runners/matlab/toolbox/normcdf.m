function p = normcdf(x, mu = 0, sigma = 1)
  % The normal distribution function.
  p = erfc((mu - x) ./ (sqrt(2) * sigma)) / 2;
end
