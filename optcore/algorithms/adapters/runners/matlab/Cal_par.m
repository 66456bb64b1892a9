function par = Cal_par(varargin)
  % The study's problem, as entries of the CEC 2020 real-world competition ask about it.
  link = optrial_link();
  optrial_ask(link, 3, []);
  counts = optrial_receive(link, 1, 2);
  par = struct('n', link.dim, 'xmin', link.lower, 'xmax', link.upper, 'g', counts(1), ...
               'h', counts(2), 'gn', counts(1), 'hn', counts(2));
end
