/* A receiver's program that has left its output in text mode, as some builds for Windows do. */
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

int main(void) {
    for (;;) {
        for (int sample = 0; sample < 4800; sample++) putchar(rand() & 255);
        fflush(stdout);
        Sleep(10);
    }
}
