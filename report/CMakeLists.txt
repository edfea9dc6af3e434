# biharm-report: a Python package, and a script that starts it.

set(package_folder "${CMAKE_CURRENT_SOURCE_DIR}")
configure_file(biharm-report.sh.in ${PROJECT_BINARY_DIR}/biharm-report @ONLY)
if(SKBUILD)
  return() # pip installs the package, and writes a script of its own
endif()

file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/biharm)
set(package_folder "$(dirname \"$(readlink -f \"$0\")\")/${data_from_bin}")
configure_file(biharm-report.sh.in biharm-report @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/biharm-report TYPE BIN)
install(DIRECTORY biharm_report DESTINATION ${CMAKE_INSTALL_DATADIR}/biharm
  FILES_MATCHING PATTERN "*.py" PATTERN __pycache__ EXCLUDE)
