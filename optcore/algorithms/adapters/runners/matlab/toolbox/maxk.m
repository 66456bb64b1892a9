function [values, places] = maxk(x, k, varargin)
  % The k greatest elements.
  [values, places] = optrial_first(x, k, 'descend', varargin{:});
end
