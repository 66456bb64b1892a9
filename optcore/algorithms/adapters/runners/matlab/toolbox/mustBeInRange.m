function mustBeInRange(value, low, high, varargin)
  % The check of an arguments block. Both ends count as inside.
  if any(value(:) < low | value(:) > high)
    error('%s must be between %g and %g, not %s', inputname(1, false), low, high, mat2str(value));
  end
end
