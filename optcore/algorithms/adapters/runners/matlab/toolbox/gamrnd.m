function r = gamrnd(a, b, varargin)
  % Gamma numbers, for code that expects MATLAB's statistics toolbox.
  if isempty(varargin)
    varargin = {size(a + b)};
  end
  r = b .* randg(a + zeros(varargin{:}));
end
