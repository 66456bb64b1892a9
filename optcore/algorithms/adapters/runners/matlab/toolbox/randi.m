function r = randi(range, varargin)
  % Whole numbers up to a limit or between two. Octave's own takes three times as long over one.
  low = 1;
  if numel(range) > 1, low = double(range(1)); end
  count = double(range(end)) - low + 1;
  if count < 1 || rem(count, 1) || rem(low, 1)
    error('randi: the limits must be whole numbers, and in order');
  elseif nargin > 1 && ischar(varargin{end})
    r = cast(low + floor(count * rand(varargin{1:end - 1})), varargin{end});
  else
    r = low + floor(count * rand(varargin{:}));
  end
end
