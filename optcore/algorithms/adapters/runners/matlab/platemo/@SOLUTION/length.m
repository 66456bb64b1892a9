function n = length(s)
  % The number of solutions.
  n = rows(s.dec);
end
