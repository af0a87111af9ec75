package require Tcl 8.6
package require json
catch {package require tls}
# exec nothing
puts [exec gzip -l report.gz]
