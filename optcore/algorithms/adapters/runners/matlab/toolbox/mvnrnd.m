function r = mvnrnd(mu, sigma, n)
  % Rows of normal numbers with this mean and covariance, or these variances.
  if isvector(sigma), sigma = diag(sigma); end
  if numel(mu) == rows(sigma), mu = mu(:)'; end
  if nargin < 3, n = rows(mu); end
  [vectors, values] = eig((sigma + sigma') / 2, 'vector');
  r = mu + randn(n, rows(sigma)) * (sqrt(max(values, 0)) .* vectors');
end
