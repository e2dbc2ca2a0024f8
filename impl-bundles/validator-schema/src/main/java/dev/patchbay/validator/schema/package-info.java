/** JSON Schema, by networknt's validator. */
@NullMarked
package dev.patchbay.validator.schema;

import org.jspecify.annotations.NullMarked;
