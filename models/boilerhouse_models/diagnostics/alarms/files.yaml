# Faults of the data folder. The keys are explained in catalogue.yaml.
file:lost:
  delay: 0
  cause: A power cut, a failing disk or memory card, or a file that was deleted.
  action: >-
    Read what was lost, and enter it again or restore a backup. Have the disk checked. The alarm
    ends after a day, or when the file that was set aside is moved out of the data folder.
file:damaged:
  delay: 0
  cause: A failing disk or memory card.
  action: Run "boilerhouse doctor", have the disk checked, and restore a backup.
file:newer:
  delay: 0
  cause: A later release of Boilerhouse has used this data folder.
  action: Install that release again, or restore a backup that this one made.
data_folder:unwritable:
  severity: critical
  delay: 0
  cause: The disk is full, has turned read-only after an error, or belongs to another user.
  action: Make room or repair the disk, without a restart if you can. Saving resumes by itself.
api:settings_restored:
  delay: 0
  cause: Their file was lost, or could not be written before a restart.
  action: Look over the mode, the setpoints and the schedules.
api:settings_lost:
  severity: critical
  delay: 0
  cause: Their file was lost, and so was every copy.
  action: Choose the mode again, which ends this alarm. Then enter the setpoints and schedules again.
