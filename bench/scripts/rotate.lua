-- For wrk. Arguments: a file with "SIZE BODY" on each line, and the first serial number.
-- SIZE is that of the right answer, or 0 if it varies.
local bodies, ready, sizes, at = {}, {}, {}, 0
local worker

function setup(thread)
  worker = thread
end

function init(args)
  failed, example, serial = 0, "", tonumber(args[2])
  wrk.method = "POST"
  wrk.headers["Content-Type"] = "application/json"
  for line in io.lines(args[1]) do
    local size, body = line:match("^(%d+) (.*)$")
    bodies[#bodies + 1] = body
    if size ~= "0" then sizes[tonumber(size)] = true end
    if not body:find('"@serial"', 1, true) then ready[#bodies] = wrk.format(nil, nil, nil, body) end
  end
end

function request()
  at = at % #bodies + 1
  if ready[at] then return ready[at] end
  serial = serial + 1
  return wrk.format(nil, nil, nil, (bodies[at]:gsub('"@serial"', tostring(serial))))
end

-- Searching a large answer would take processor time from the server, so its size stands in where it is known.
local function is_right(body)
  if next(sizes) then return sizes[#body] end
  return body:find('"data"', 1, true) and not body:find('"errors"', 1, true)
end

function response(status, _, body)
  if status == 200 and is_right(body) then return end
  failed = failed + 1
  example = status .. " " .. body:sub(1, 400)
end

function done(summary)
  local errors = summary.errors
  local failures = worker:get("failed") + errors.connect + errors.read + errors.write + errors.timeout
  print(string.format("result %.0f %.0f %.0f %.0f", summary.requests, summary.duration, failures, worker:get("serial")))
  print(worker:get("example"))
end
