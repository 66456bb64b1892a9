function r = normrnd(centre, spread, varargin)
  % Normal numbers, for code that expects MATLAB's statistics toolbox.
  if isempty(varargin)
    varargin = {size(centre + spread)};
  end
  r = centre + spread .* randn(varargin{:});
end
