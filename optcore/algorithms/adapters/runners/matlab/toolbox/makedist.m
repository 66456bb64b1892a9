function pd = makedist(name, varargin)
  % A distribution to draw from, as random(pd, ...) or pd.random(...).
  switch lower(name)
    case 'normal', pd = struct('mu', 0, 'sigma', 1);
    case 'uniform', pd = struct('lower', 0, 'upper', 1);
    case 'exponential', pd = struct('mu', 1);
    case {'gamma', 'beta'}, pd = struct('a', 1, 'b', 1);
    case 'tlocationscale', pd = struct('mu', 0, 'sigma', 1, 'nu', 5);
    case 'stable', pd = struct('alpha', 2, 'beta', 0, 'gam', 1, 'delta', 0);
    otherwise, error('makedist: the %s distribution is not supplied', name);
  end
  if ~isempty(varargin) && isnumeric(varargin{1})
    varargin = [fieldnames(pd)(1:numel(varargin))'; varargin](:);
  end
  for k = 1:2:numel(varargin)
    if ~isfield(pd, lower(varargin{k})), error('makedist: unknown parameter %s', varargin{k}); end
    pd.(lower(varargin{k})) = varargin{k + 1};
  end
  values = struct2cell(pd);
  object = optrial_distribution();
  for field = fieldnames(pd)'
    object.(field{1}) = pd.(field{1});
  end
  % Code draws from these two one number at a time, so they take the shortest way.
  if strcmpi(name, 'normal')
    [mu, sigma] = values{:};
    object.draw = @(varargin) mu + sigma * randn(varargin{:});
  elseif strcmpi(name, 'stable') && pd.alpha == 1 && pd.beta == 0
    [~, ~, gam, delta] = values{:};
    object.draw = @(varargin) delta + gam * tan(pi * (rand(varargin{:}) - 0.5));
  else
    object.draw = @(varargin) random(name, values{:}, varargin{:});
  end
  pd = object;
end
