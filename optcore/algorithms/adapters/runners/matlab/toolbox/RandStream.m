function stream = RandStream(varargin)
  % Nothing: a stream is only ever made the global one, which the run's seed decides.
  stream = struct();
end
