/* Processes: going into a lab, and starting and ending programs there. */
#ifndef CLI_LAB_RUNNING_PROCESS_H
#define CLI_LAB_RUNNING_PROCESS_H

#include "cli/lab/running/session.h"

/* Gives this process the lab's privileges, for good. Its files and pids stay as they were. */
bool process_join_user(const struct lab *lab);
/* Moves it into a router's network, or into the lab's own, where the bridges are. */
bool process_join_router(const struct lab *lab, size_t router);
bool process_join_hub(const struct lab *lab);

typedef int lab_job(const struct lab *lab, void *argument);

/*
 * Runs the job as a process of the lab, in the caller's folder, and returns its exit status.
 * Signals sent to the caller are passed on to it, and it dies with the caller.
 */
int process_run_inside(const struct lab *lab, lab_job *job, void *argument);

/* The same for a step of our own work, where a signal is meant for the caller too. */
bool process_step_inside(const struct lab *lab, lab_job *job, void *argument);

/* Puts a folder before those of PATH, and `after` behind them. */
void process_extend_path(const char *first, const char *after);

/* The status as a shell gives it: 128 plus the number for a signal. */
int process_wait(pid_t child);
/* Starts a session with no terminal, and lets go of every descriptor but those kept. */
void process_leave_caller(const int *kept, size_t count);

/*
 * Starts a program in the background, writing to `log`. It holds `lock`, if given, for as long as
 * it lives. It shares the caller's session only if the caller leads that. Returns -1 after an error
 * message.
 */
pid_t process_spawn(const char *const *argv, const char *log, const char *lock);
/* Who holds the lock, as this process numbers it; 0 for nobody. */
pid_t process_holding(const char *lock);
/* Sends the signal; true once the process is gone, false if that takes too long. */
bool process_end(pid_t pid, int signal, usec patience);

#endif
