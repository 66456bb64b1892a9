function optrial_seed(varargin)
  % Take the place of a seeding call. The nth gets a seed of its own, derived from the run's.
  persistent calls = 0;
  mlock();
  link = optrial_link();
  generators = {@rand, @randn, @rande, @randg, @randp};
  for k = 1:numel(generators)
    if calls && nargin && numel(varargin{1}) == 625  % a state that was saved, and is put back
      rand('state', varargin{1});
    elseif calls
      generators{k}('state', [link.seed; calls; k]);
    else
      generators{k}('state', link.seed + k - 1);
    end
  end
  calls = calls + 1;
end
