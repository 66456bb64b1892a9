function none = isempty(s)
  % Whether there is no solution.
  none = isempty(s.dec);
end
