function [n, in_columns] = optrial_ask(link, kind, x)
  % Send a request for a batch. Return how many points it has, and whether they are its columns.
  fwrite(link.requests, [kind; columns(x); rows(x); double(real(x(:)))], 'double');
  fflush(link.requests);
  n = ceil(numel(x) / link.dim);
  in_columns = rows(x) == link.dim && (columns(x) ~= link.dim || link.columns);
end
