function s = horzcat(varargin)
  % The solutions of several rows in one.
  parts = cellfun(@struct, varargin(cellfun(@isobject, varargin)));
  width = max(arrayfun(@(part) columns(part.add), parts));
  add = arrayfun(@(part) resize(part.add, rows(part.dec), width), parts, 'UniformOutput', false);
  s = SOLUTION(vertcat(parts.dec), vertcat(parts.obj), vertcat(parts.con), vertcat(add{:}));
end
