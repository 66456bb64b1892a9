function [f, g, h] = optrial_objective(x, varargin)
  % The objective at a point or a batch, and on request the constraints.
  % Every call of a function costs microseconds, so one point takes as few as can be.
  persistent link = optrial_link();
  persistent requests = link.requests replies = link.replies dim = link.dim header = [1; 1; dim];
  if nargout > 1
    [f, g, h] = optrial_analysis(x, 2, nargout > 2);
  elseif numel(x) == dim
    fwrite(requests, [header; x(:)], 'double');
    fflush(requests);
    f = fread(replies, 1, 'double');
    if f == f, return; end
    exit(0);  % The run is over. An error would not do, since the algorithm might catch it.
  else
    [n, in_columns] = optrial_ask(link, 1, x);
    f = optrial_receive(link, n, 1);
    if in_columns, f = f'; end
  end
end
