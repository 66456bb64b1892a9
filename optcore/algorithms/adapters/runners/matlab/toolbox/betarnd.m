function r = betarnd(a, b, varargin)
  % Beta numbers, for code that expects MATLAB's statistics toolbox.
  if isempty(varargin)
    varargin = {size(a + b)};
  end
  r = 1 ./ (1 + gamrnd(b, 1, varargin{:}) ./ gamrnd(a, 1, varargin{:}));
end
