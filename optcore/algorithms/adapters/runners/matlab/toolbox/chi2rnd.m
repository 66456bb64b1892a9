function r = chi2rnd(nu, varargin)
  % Chi-square numbers, for code that expects MATLAB's statistics toolbox.
  if isempty(varargin)
    varargin = {size(nu)};
  end
  r = gamrnd(nu / 2, 2, varargin{:});
end
