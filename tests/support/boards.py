"""File trees like those of a Raspberry Pi fresh from its first boot."""

from beatlight.board import Board

BOARDS = {
    "zero": ("Raspberry Pi Zero W Rev 1.1", "raspberrypi,model-zero-w", "bcm2835"),
    "zero 2": ("Raspberry Pi Zero 2 W Rev 1.0", "raspberrypi,model-zero-2-w", "bcm2837"),
    "4": ("Raspberry Pi 4 Model B Rev 1.4", "raspberrypi,4-model-b", "bcm2711"),
    "5": ("Raspberry Pi 5 Model B Rev 1.0", "raspberrypi,5-model-b", "bcm2712"),
}
# It ends inside a section, so a line that is merely appended applies to no board here.
CONFIG_TXT = """#dtparam=i2s=on
#dtparam=spi=on
dtparam=audio=on
dtoverlay=vc4-kms-v3d

[cm4]
otg_mode=1
"""
CMDLINE_TXT = "console=tty1 root=PARTUUID=0a1b2c3d-02 rootfstype=ext4 rootwait"


def write(board, name, text):
    board.path(name).parent.mkdir(parents=True, exist_ok=True)
    board.path(name).write_text(text)
    return board.path(name)


def make_board(root, kind):
    board, (model, product, chip) = Board(root), BOARDS[kind]
    write(board, "/proc/device-tree/model", model + "\0")
    write(board, "/proc/device-tree/compatible", f"{product}\0brcm,{chip}\0")
    write(board, "/boot/firmware/config.txt", CONFIG_TXT)
    write(board, "/boot/firmware/cmdline.txt", CMDLINE_TXT)
    if kind != "5":
        write(board, "/sys/module/snd_bcm2835/refcnt", "0\n")
    return board


def switch_spi_on(board, buffer_bytes=4096):
    write(board, "/sys/module/spidev/parameters/bufsiz", f"{buffer_bytes}\n")
    write(board, "/dev/spidev0.0", "").chmod(0o660)
