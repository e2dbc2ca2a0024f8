package com.example.french;

import com.example.greeting.Greeter;
import dev.patchbay.Ranking;
import org.apache.commons.lang3.StringUtils;
import org.osgi.service.component.annotations.Component;

@Component
@Ranking(1)
public final class French implements Greeter {
    @Override
    public String greet(String name) {
        return "Bonjour, " + StringUtils.capitalize(name);
    }
}
