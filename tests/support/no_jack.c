/* Preloaded into the programs under test, so that PortAudio finds no JACK. The real library keeps a
 * lock in /dev/shm, and a test that kills a program at the wrong moment would hang all later ones. */

void *jack_client_open(const char *name, int options, int *status, ...) {
    if (status) *status = 1; /* JackFailure */
    return 0;
}
