function [values, places] = mink(x, k, varargin)
  % The k least elements.
  [values, places] = optrial_first(x, k, 'ascend', varargin{:});
end
