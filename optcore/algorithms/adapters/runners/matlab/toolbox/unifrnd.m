function r = unifrnd(low, high, varargin)
  % Uniform numbers, for code that expects MATLAB's statistics toolbox.
  if isempty(varargin)
    varargin = {size(low + high)};
  end
  r = low + (high - low) .* rand(varargin{:});
end
