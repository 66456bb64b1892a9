function r = trnd(nu, varargin)
  % Numbers of Student's t, for code that expects MATLAB's statistics toolbox.
  if isempty(varargin)
    varargin = {size(nu)};
  end
  r = randn(varargin{:}) ./ sqrt(chi2rnd(nu, varargin{:}) ./ nu);
end
