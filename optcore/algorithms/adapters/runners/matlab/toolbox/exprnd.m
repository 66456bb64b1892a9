function r = exprnd(mu, varargin)
  % Exponential numbers, for code that expects MATLAB's statistics toolbox.
  if isempty(varargin)
    varargin = {size(mu)};
  end
  r = mu .* rande(varargin{:});
end
