package dev.patchbay.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Registers a test's field as a provider of the field's type, for the length of each test. It has the highest rank, so
 * it beats the real providers that match as well as it does. It needs {@link PatchbayExtension}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
@ExtendWith(PatchbayExtension.class)
public @interface TestDouble {
    /** {@return its keys} */
    String[] key() default {};

    /** {@return the types that it takes} Without any, they are the type arguments of the field's type. */
    Class<?>[] handles() default {};
}
