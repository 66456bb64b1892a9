function [values, places] = optrial_first(x, k, order, dim = 1 + isrow(x))
  % The first k elements in this order, for mink and maxk.
  [values, places] = sort(x, dim, order);
  kept = {':', ':'};
  kept{dim} = 1:min(k, size(x, dim));
  values = values(kept{:});
  places = places(kept{:});
end
