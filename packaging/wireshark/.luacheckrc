-- What Wireshark gives to a plug-in.
std = "min"
read_globals = { "Field", "Pref", "Proto", "ProtoField", "register_postdissector" }
