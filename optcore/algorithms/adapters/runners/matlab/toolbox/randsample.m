function drawn = randsample(from, k, replace = false, weights = [])
  % k of the numbers up to `from`, or of its elements.
  if isscalar(from), from = (1:from)'; end
  if ~isempty(weights)
    drawn = from(1 + lookup(cumsum(weights(1:end - 1)) / sum(weights), rand(k, 1)));
  elseif replace
    drawn = from(randi(numel(from), k, 1));
  else
    drawn = from(randperm(numel(from), k));
  end
end
