function varargout = size(s, varargin)
  % The size of a row with an element for each solution.
  [varargout{1:max(nargout, 1)}] = size(1:rows(s.dec), varargin{:});
end
