/* Runs a command and prints its peak memory in KiB. A large parent would count towards that. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int count, char **arguments) {
    struct rusage usage;
    int status;
    if (count < 2) return 2;
    if (fork() == 0) return execv(arguments[1], arguments + 1);
    wait4(-1, &status, 0, &usage);
    printf("%ld\n", usage.ru_maxrss);
    return status != 0;
}
