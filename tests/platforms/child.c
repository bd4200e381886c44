// A program that fails on five points or more, and starts a copy of itself that never ends.

#include <process.h>
#include <stdio.h>
#include <windows.h>

int main(int count, char **arguments) {
    (void)arguments;
    if (count > 1) {
        Sleep(INFINITE);
    }
    if (_spawnl(_P_NOWAIT, _pgmptr, "child", "sleep", NULL) == -1) {
        return 1;
    }
    int commas = 0;
    for (int letter = getchar(); letter != EOF; letter = getchar()) {
        commas += letter == ',';
        if (letter == '\n') {
            printf("%s\nGEOMETRYCOLLECTION EMPTY\n", commas >= 4 ? "FAIL: too many points" : "fine");
            fflush(stdout);
            commas = 0;
        }
    }
    return 0;
}
