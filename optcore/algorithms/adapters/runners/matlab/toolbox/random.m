function r = random(name, varargin)
  % Numbers from a distribution, given by its name.
  switch lower(name)
    case {'normal', 'norm'}, r = normrnd(varargin{:});
    case {'uniform', 'unif'}, r = unifrnd(varargin{:});
    case {'discrete uniform', 'unid'}, r = unidrnd(varargin{:});
    case {'exponential', 'exp'}, r = exprnd(varargin{:});
    case {'gamma', 'gam'}, r = gamrnd(varargin{:});
    case 'beta', r = betarnd(varargin{:});
    case 't', r = trnd(varargin{:});
    case 'tlocationscale', r = varargin{1} + varargin{2} .* trnd(varargin{3:end});
    case 'stable', r = stable(varargin{:});
    otherwise, error('random: the %s distribution is not supplied', name);
  end
end

function r = stable(alpha, beta, gam, delta, varargin)
  % By Chambers, Mallows and Stuck (1976), in MATLAB's parametrisation, which is Nolan's S0.
  v = pi * (rand(varargin{:}) - 0.5);
  w = rande(varargin{:});
  if alpha == 1
    tilt = pi / 2 + beta * v;
    z = 2 / pi * (tilt .* tan(v) - beta * log(pi / 2 * w .* cos(v) ./ tilt));
  else
    skew = beta * tan(pi * alpha / 2);
    angle = alpha * v + atan(skew);
    z = (1 + skew ^ 2) ^ (0.5 / alpha) * sin(angle) ./ cos(v) .^ (1 / alpha) ...
        .* (cos(v - angle) ./ w) .^ (1 / alpha - 1) - skew;
  end
  r = delta + gam * z;
end
