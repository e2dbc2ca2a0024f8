plugins {
    java
    id("biz.aQute.bnd.builder") version "7.2.1"
}

version = "1.0.0"

dependencies {
    // What the application has is compileOnly, and stays out of the jar.
    compileOnly(project(":app"))
    compileOnly("dev.patchbay:patchbay-api:1.2.0")
    compileOnly("org.osgi:org.osgi.service.component.annotations:1.5.1")

    implementation("org.apache.commons:commons-lang3:3.17.0")
}

tasks.compileJava { options.release = 17 }

tasks.jar {
    // The plugin's own libraries go into lib/, and onto the bundle's class path.
    val libraries = configurations.runtimeClasspath
    bundle.bnd(libraries.map { all -> "-includeresource: " + all.joinToString { "lib/${it.name}=${it.invariantSeparatorsPath};lib:=true" } })
}
