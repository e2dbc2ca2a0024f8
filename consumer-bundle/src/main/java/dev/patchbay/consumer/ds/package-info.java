/** What both sources take from OSGi without a framework: component descriptors, filters and versions. */
@NullMarked
package dev.patchbay.consumer.ds;

import org.jspecify.annotations.NullMarked;
