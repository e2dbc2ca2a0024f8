/** What has changed, and who is told: the log, listeners and Flight Recorder. */
@NullMarked
package dev.patchbay.consumer.history;

import org.jspecify.annotations.NullMarked;
