function state = rng(seed, varargin)
  % Seed every generator from the run's seed, or save or restore their state.
  state = struct('Type', 'twister', 'Seed', 0, 'State', {{rand('state'), randn('state')}});
  if nargin && isstruct(seed)
    rand('state', seed.State{1});
    randn('state', seed.State{2});
  elseif nargin
    optrial_seed();
  end
end
