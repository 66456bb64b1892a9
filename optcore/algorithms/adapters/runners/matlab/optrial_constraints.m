function [g, h, f] = optrial_constraints(x, varargin)
  % The inequalities g <= 0 and the equalities h = 0 at a point or a batch.
  % As in the competitions' code, a problem without either has one that always holds.
  link = optrial_link();
  [n, in_columns] = optrial_ask(link, 3 - (nargout > 2), x);
  counts = optrial_receive(link, 1, 2);
  f = optrial_receive(link, n, nargout > 2);
  g = optrial_receive(link, n, counts(1));
  h = optrial_receive(link, n, counts(2));
  if ~counts(1), g = zeros(n, 1); end
  if ~counts(2), h = zeros(n, 1); end
  if in_columns, f = f'; end
  if in_columns ~= link.transposed
    g = g';
    h = h';
  end
end
