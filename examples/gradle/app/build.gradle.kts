plugins {
    java
    id("biz.aQute.bnd.builder") version "7.2.1" // writes each @Component's descriptor into the jar
    id("com.gradleup.shadow") version "9.3.1"
}

dependencies {
    implementation(platform("dev.patchbay:patchbay-bom:1.2.0"))
    implementation("dev.patchbay:patchbay-consumer")
    compileOnly("org.osgi:org.osgi.service.component.annotations:1.5.1")

    testImplementation("dev.patchbay:patchbay-junit")
    testImplementation("org.junit.jupiter:junit-jupiter:5.14.5")
    testRuntimeOnly("org.junit.platform:junit-platform-launcher")
}

tasks.compileJava { options.release = 17 }

tasks.test {
    useJUnitPlatform()
    // The descriptors are only in the jar.
    classpath = files(tasks.jar) + classpath
}

tasks.shadowJar {
    manifest { attributes("Main-Class" to "com.example.greeting.Main") }
    // Shadow packs the classes, and not the jar that has the descriptors.
    from(zipTree(tasks.jar.flatMap { it.archiveFile })) { include("OSGI-INF/**") }
    // Without the first line, it drops all but one services file of a name before it merges them.
    filesMatching("META-INF/services/**") { duplicatesStrategy = DuplicatesStrategy.INCLUDE }
    mergeServiceFiles()
}
