function r = unidrnd(n, varargin)
  % Whole numbers from 1 to n, for code that expects MATLAB's statistics toolbox.
  if isempty(varargin)
    varargin = {size(n)};
  end
  r = ceil(n .* rand(varargin{:}));
end
