function s = SOLUTION(dec, obj, con, add)
  % PlatEMO's row of solutions, held as matrices, since Octave has no arrays of such objects.
  if nargin < 4, add = zeros(rows(dec), 0); end
  s = class(struct('dec', dec, 'obj', obj, 'con', con, 'add', add), 'SOLUTION');
end
