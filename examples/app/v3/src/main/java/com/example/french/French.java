package com.example.french;

import com.example.greeter.Greeter;
import dev.patchbay.Key;
import org.osgi.service.component.annotations.Component;

/** The third version, which starts well and answers wrongly. */
@Component
@Key("fr")
public final class French implements Greeter {
    @Override
    public String greet(String name) {
        return "Salut, {name}".replace("{nom}", name);
    }
}
