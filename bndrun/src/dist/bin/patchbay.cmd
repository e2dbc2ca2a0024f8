@echo off
rem Starts Patchbay. JAVA_HOME chooses the Java, and JAVA_OPTS adds to its options.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -XX:-UsePerfData -Dsun.misc.unsafe.memory.access=allow -Dpatchbay.typing=true %JAVA_OPTS% -jar "%~dp0launcher.jar" %*
exit /b %ERRORLEVEL%
