/** Runs during the build, to make the files of the packages that follow from the command line. None of it is shipped. */
@NullMarked
package io.gnssbroker.deploy;

import org.jspecify.annotations.NullMarked;
