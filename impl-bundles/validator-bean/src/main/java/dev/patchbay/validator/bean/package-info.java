/** Jakarta Bean Validation, by Hibernate Validator. */
@NullMarked
package dev.patchbay.validator.bean;

import org.jspecify.annotations.NullMarked;
