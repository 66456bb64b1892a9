function [f, g, h] = optrial_analysis(x, kind, signed)
  % Make a request that involves constraints. Unless signed, the equalities are part of g.
  % As in the competitions' code, a problem without either kind has one that always holds.
  link = optrial_link();
  [n, in_columns] = optrial_ask(link, kind, x);
  counts = optrial_receive(link, 1, 2);
  f = optrial_receive(link, n, kind == 2);
  g = optrial_receive(link, n, counts(1));
  h = optrial_receive(link, n, counts(2));
  if ~signed, g = [g, abs(h) - link.tolerance]; end
  if isempty(g), g = zeros(n, 1); end
  if isempty(h), h = zeros(n, 1); end
  if in_columns, f = f'; end
  if in_columns ~= link.transposed
    g = g';
    h = h';
  end
end
