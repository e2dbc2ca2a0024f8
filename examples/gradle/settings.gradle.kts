pluginManagement { repositories { mavenCentral() } }

dependencyResolutionManagement {
    repositories {
        mavenLocal { content { includeGroup("dev.patchbay") } }
        mavenCentral()
    }
}

rootProject.name = "greeting"
include("app", "plugin")
