# A script that edits the installed manual in the folder MANUAL. Some of its pages link to files that only the source
# has. Such a link, for example [the list](../scripts/packages.txt), is replaced by its text.
file(GLOB pages "${MANUAL}/*.md" "${MANUAL}/docs/*.md")
foreach(page IN LISTS pages)
  file(READ "${page}" text)
  get_filename_component(folder "${page}" DIRECTORY)
  # A lone bracket would keep CMake from splitting the list of matches, so "](" is renamed first.
  string(REPLACE "](" "<link>" marked "${text}")
  string(REGEX MATCHALL "<link>[A-Za-z0-9_./-]+[#)]" links "${marked}")
  foreach(link IN LISTS links)
    string(REGEX REPLACE "<link>(.*)." "\\1" target "${link}")
    if(NOT EXISTS "${folder}/${target}")
      string(REGEX REPLACE "\\[([^][]*)\\]\\(${target}(#[^)]*)?\\)" "\\1" text "${text}")
    endif()
  endforeach()
  file(WRITE "${page}" "${text}")
endforeach()
