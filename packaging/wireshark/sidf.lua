-- Shows the SUPI beside each SUCI, as the field sidf.supi. The keys stay with the sidf program, which is asked once
-- for each distinct SUCI. All that comes from a packet reaches its command line as hex.

-- `sidf scan` sets this for the tshark that it starts.
if os.getenv("SIDF_PLUGIN") == "off" then return end

-- The plug-in may be both installed and given with -X. The second copy then fails to register, and stops here.
local is_first, sidf = pcall(Proto, "sidf", "SUCI De-concealment")
if not is_first then return end

local supi_field = ProtoField.string("sidf.supi", "SUPI")
local error_field = ProtoField.string("sidf.error", "Not opened")
sidf.fields = { supi_field, error_field }

sidf.prefs.key_file = Pref.string("Key file", "",
  "A private key, or a core's file with keys, as for sidf's --key. Without one, only the null scheme is opened")
sidf.prefs.config_file = Pref.string("sidf configuration", "", "Used, as sidf's -c, if there is no key file")
sidf.prefs.program = Pref.string("sidf program", "sidf", "Its path, if it is not in PATH")

--- The extractors for those of the fields that this version of Wireshark has.
---@param names string[]
---@return Field[]
local function extractors(names)
  local found = {}
  for _, name in ipairs(names) do
    local exists, extractor = pcall(Field.new, name)
    if exists then found[#found + 1] = extractor end
  end
  return found
end

local identity_types = extractors({ "nas-5gs.mm.type_id", "nas_5gs.mm.type_id" })
local texts = extractors({ "http2.header.value", "http.request.uri", "json.value.string", "eap.identity" })

---@class Answer
---@field supi string|nil
---@field error string|nil

---@type table<string, Answer>
local answers = {}

function sidf.init() answers = {} end
function sidf.prefs_changed() answers = {} end

---@param text string
---@return string
local function shell_word(text)
  return "'" .. text:gsub("'", "'\\''") .. "'"
end

---@return string
local function key_option()
  if sidf.prefs.key_file ~= "" then return "--key=" .. shell_word(sidf.prefs.key_file) end
  if sidf.prefs.config_file ~= "" then return "--config=" .. shell_word(sidf.prefs.config_file) end
  return ""
end

---@param hex string
---@return Answer
local function ask(hex)
  assert(hex:find("^%x+$"), "only hex may reach the command line")
  local words = { shell_word(sidf.prefs.program), "deconceal", key_option(), hex, "2>&1 </dev/null" }
  local pipe = io.popen(table.concat(words, " "))
  if not pipe then return { error = "cannot start sidf" } end
  local answer = { error = "sidf gave no answer" }
  for line in pipe:lines() do
    if line:find("^imsi%-%d+$") or line:find("^nai%-%S+$") or line:find("^g[cl]i%-%S+$") then
      answer.supi = line
    else
      answer.error = line:gsub("^sidf: ", ""):gsub("^argument 1: ", "")
    end
  end
  pipe:close()
  return answer
end

---@class Sighting
---@field hex string what sidf is asked
---@field range TvbRange|nil
---@field in_clear boolean whether it seems to be of the null scheme

--- The 5GS mobile identity that starts at a "type of identity" field. Its length is in the two octets before.
---@param type_id FieldInfo
---@return Sighting|nil
local function nas_sighting(type_id)
  local source, offset = type_id.source, type_id.offset
  if type_id.value ~= 1 or not source or offset < 2 then return nil end
  local length = source(offset - 2, 2):uint()
  if length < 8 or offset + length > source:len() then return nil end
  local identity = source(offset, length)
  local in_clear = identity(6, 1):bitfield(4, 4) == 0 or identity:raw():find("schid0", 1, true) ~= nil
  return { hex = identity:bytes():tohex(), range = identity, in_clear = in_clear }
end

--- A header or a JSON string that may hold a SUCI, such as a path with "suci-0-001-01-..." in it. sidf gets the whole
--- text in hex, and finds the SUCI in it. The text is put in quotes, which show sidf where it ends.
---@param field FieldInfo
---@return Sighting|nil
local function text_sighting(field)
  local text = tostring(field.value)
  local lower = text:lower()
  if #text > 8192 or not (lower:find("suci%-%d%-") or lower:find("type%d%.rid") or lower:find("nai%-1%-74797065")) then
    return nil
  end
  local hex = ('"' .. text .. '"'):gsub(".", function(octet) return ("%02x"):format(octet:byte()) end)
  return { hex = hex, in_clear = lower:find("%-%d*%-0%-%d+%-") ~= nil or lower:find("schid0", 1, true) ~= nil }
end

---@return Sighting[]
local function sightings_in_frame()
  local sightings = {}
  for _, source in ipairs({ { identity_types, nas_sighting }, { texts, text_sighting } }) do
    for _, extractor in ipairs(source[1]) do
      for _, field in ipairs({ extractor() }) do sightings[#sightings + 1] = source[2](field) end
    end
  end
  return sightings
end

---@param sighting Sighting
---@return Answer
local function answer_for(sighting)
  if not sighting.in_clear and key_option() == "" then
    return { error = "no key file is set in Preferences, Protocols, SIDF" }
  end
  answers[sighting.hex] = answers[sighting.hex] or ask(sighting.hex)
  return answers[sighting.hex]
end

---@param pinfo Pinfo
---@param tree TreeItem
function sidf.dissector(_, pinfo, tree)
  local shown = {}
  for _, sighting in ipairs(sightings_in_frame()) do
    local answer = answer_for(sighting)
    local text = answer.supi or answer.error
    if not shown[text] then
      shown[text] = true
      local item = sighting.range and tree:add(sidf, sighting.range) or tree:add(sidf)
      item:append_text(": " .. text)
      item:add(answer.supi and supi_field or error_field, text):set_generated()
      if answer.supi then pinfo.cols.info:append(" [" .. text .. "]") end
    end
  end
end

register_postdissector(sidf)
