/**
 * Every rule of selection and of hot swapping. It knows neither OSGi nor ServiceLoader: a {@link
 * dev.patchbay.consumer.core.Source} feeds it. Start reading at {@link dev.patchbay.consumer.core.Engine}.
 */
@NullMarked
package dev.patchbay.consumer.core;

import org.jspecify.annotations.NullMarked;
