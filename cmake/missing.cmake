# What happens when a library is not found.

# A setting that is ON to use a library if it is found, REQUIRED to insist on it, or OFF.
function(optional_library setting purpose)
  if(NOT DEFINED ${setting})
    set(${setting} ON CACHE STRING "${purpose}: ON (if it is found), REQUIRED or OFF")
  endif()
endfunction()

function(stop_without library debian_packages hint)
  message(FATAL_ERROR "biharm needs ${library}, and did not find it.\n"
    " On Debian or Ubuntu, run: apt-get install ${debian_packages}\n"
    " Elsewhere, install it or load its module, or name ${hint}.\n")
endfunction()

function(stop_if_required setting library hint)
  string(TOUPPER "${${setting}}" wish)
  if(wish STREQUAL "REQUIRED")
    message(FATAL_ERROR "${setting} is REQUIRED, but ${library} was not found.\n"
      " Install it or load its module, or name ${hint}.\n")
  endif()
endfunction()
